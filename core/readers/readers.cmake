# What the file readers add to bandway_core: their parsers, and the built-in networks.
find_package(pugixml REQUIRED)
pkg_check_modules(uchardet REQUIRED IMPORTED_TARGET uchardet)
target_link_libraries(bandway_core PRIVATE nlohmann_json::nlohmann_json pugixml::pugixml
                                           PkgConfig::uchardet)

file(GLOB network_files CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/built_in/*.json)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${network_files})
set(network_entries "")
foreach(network_file IN LISTS network_files)
  cmake_path(GET network_file STEM network_name)
  file(READ ${network_file} network_json)
  string(APPEND network_entries "{\"${network_name}\", R\"json(${network_json})json\"},\n")
endforeach()
file(CONFIGURE OUTPUT built_in/built_in_networks.inc CONTENT "@network_entries@" @ONLY)
target_include_directories(bandway_core PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/built_in)
