# bandway::readers: the file readers, with their parsers and the built-in networks.
find_package(pugixml REQUIRED)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(uchardet REQUIRED IMPORTED_TARGET uchardet)
bandway_library(readers readers)
target_link_libraries(
  bandway_readers
  PUBLIC bandway_network
  PRIVATE nlohmann_json::nlohmann_json pugixml::pugixml PkgConfig::libzip PkgConfig::uchardet
          PkgConfig::utf8proc)

file(GLOB network_files CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/built_in/*.json)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${network_files})
set(network_entries "")
foreach(network_file IN LISTS network_files)
  cmake_path(GET network_file STEM network_name)
  file(READ ${network_file} network_json)
  string(APPEND network_entries "{\"${network_name}\", R\"json(${network_json})json\"},\n")
endforeach()
file(CONFIGURE OUTPUT built_in/built_in_networks.inc CONTENT "@network_entries@" @ONLY)
target_include_directories(bandway_readers PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/built_in)
