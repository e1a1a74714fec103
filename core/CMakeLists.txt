find_package(Boost REQUIRED) # Its graph library, which is all headers.
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET libutf8proc)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(FILTER sources EXCLUDE REGEX "/core/flags/[^/]+$")
bandway_by_folder(sources ${sources})
add_library(bandway_core STATIC ${sources})
add_library(bandway::core ALIAS bandway_core)
target_compile_features(bandway_core PUBLIC cxx_std_20)
target_include_directories(bandway_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(
  bandway_core
  PUBLIC absl::flat_hash_map absl::flat_hash_set absl::inlined_vector absl::statusor
         absl::str_format absl::strings Threads::Threads
  PRIVATE PkgConfig::utf8proc $<BUILD_INTERFACE:Boost::headers>)
target_compile_definitions(bandway_core PRIVATE BANDWAY_VERSION="${PROJECT_VERSION}")

# The tests replay millions of requests through these, so they are optimised in debug builds too.
list(FILTER sources INCLUDE REGEX "/core/(check|planning|search(/.+)?|simulation|state|tidy|traffic)\\.cc$")
set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Debug>:-O1>)

# What the programs' command lines share. It is no part of the installed library.
file(GLOB flags_sources CONFIGURE_DEPENDS flags/*.cc)
bandway_by_folder(flags_sources ${flags_sources})
add_library(bandway_flags STATIC ${flags_sources})
target_link_libraries(bandway_flags PUBLIC bandway_core CLI11::CLI11)

include(readers/readers.cmake)
include(simulation/simulation.cmake)
