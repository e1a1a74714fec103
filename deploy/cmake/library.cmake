# The component "dev": the core, as the CMake package `bandway`, and the protos.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/bandway)
set(header_dir ${CMAKE_INSTALL_INCLUDEDIR}/bandway)
set(proto_dir ${CMAKE_INSTALL_INCLUDEDIR})

install(TARGETS bandway_core bandway_network bandway_readers EXPORT bandway ARCHIVE COMPONENT dev
        INCLUDES DESTINATION ${header_dir})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/core DESTINATION ${header_dir} COMPONENT dev
        FILES_MATCHING PATTERN *.h PATTERN flags EXCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/proto/bandway/v1 DESTINATION ${proto_dir}/bandway COMPONENT dev
        FILES_MATCHING PATTERN *.proto)

install(EXPORT bandway NAMESPACE bandway:: FILE bandway-targets.cmake DESTINATION ${package_dir}
        COMPONENT dev)
configure_package_config_file(cmake/bandway-config.cmake.in bandway-config.cmake
                              INSTALL_DESTINATION ${package_dir} PATH_VARS proto_dir)
write_basic_package_version_file(bandway-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/bandway-config.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/bandway-config-version.cmake
        DESTINATION ${package_dir} COMPONENT dev)
