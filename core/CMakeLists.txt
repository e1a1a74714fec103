find_package(Boost REQUIRED) # Its graph library, which is all headers.
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET libutf8proc)

# Makes the static library bandway::`name` of the sources in and below the given folders, and sets
# `sources` to its units.
function(bandway_library name)
  list(TRANSFORM ARGN APPEND /*.cc OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
  bandway_by_folder(sources ${sources})
  add_library(bandway_${name} STATIC ${sources})
  add_library(bandway::${name} ALIAS bandway_${name})
  set_target_properties(bandway_${name} PROPERTIES EXPORT_NAME ${name})
  set(sources ${sources} PARENT_SCOPE)
endfunction()

# A network and what it is made of, which is all that the readers and the rest share.
bandway_library(network base network text)
target_compile_features(bandway_network PUBLIC cxx_std_20)
target_include_directories(bandway_network PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(
  bandway_network
  PUBLIC absl::flat_hash_map absl::flat_hash_set absl::inlined_vector absl::statusor
         absl::str_format absl::strings Threads::Threads
  PRIVATE PkgConfig::utf8proc)
target_compile_definitions(bandway_network PRIVATE BANDWAY_VERSION="${PROJECT_VERSION}")

include(readers/readers.cmake)

# Every other folder.
file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
list(REMOVE_ITEM folders CMakeLists.txt base flags network readers text)
bandway_library(core ${folders})
target_link_libraries(bandway_core PUBLIC bandway_network bandway_readers
                      PRIVATE $<BUILD_INTERFACE:Boost::headers>)

# The tests replay millions of requests through these, so they are optimised in debug builds too.
list(FILTER sources INCLUDE REGEX "/core/(check|planning|search(/.+)?|simulation|state|tidy|traffic)\\.cc$")
set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Debug>:-O1>)

# What the programs' command lines share. It is no part of the installed library.
file(GLOB flags_sources CONFIGURE_DEPENDS flags/*.cc)
bandway_by_folder(flags_sources ${flags_sources})
add_library(bandway_flags STATIC ${flags_sources})
target_link_libraries(bandway_flags PUBLIC bandway_core CLI11::CLI11)

include(simulation/simulation.cmake)
