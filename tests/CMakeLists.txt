find_package(GTest REQUIRED)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET libzip)

# Fixtures and reference algorithms, shared by tests and benchmarks.
file(GLOB support_sources CONFIGURE_DEPENDS support/*.cc)
bandway_by_folder(support_sources ${support_sources})
add_library(bandway_test_support STATIC ${support_sources})
target_link_libraries(bandway_test_support PUBLIC bandway::core PRIVATE PkgConfig::libzip)
target_compile_options(bandway_test_support PRIVATE $<$<CONFIG:Debug>:-O1>)

add_subdirectory(baselines)
if(BANDWAY_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
if(NOT BANDWAY_TESTS)
  return()
endif()

add_custom_target(threaded_tests)

# Makes one test program of the sources in the calling folder: core/search gives core_search_test.
# THREADED also runs it under ThreadSanitizer, which works only on code that is free of gRPC.
function(bandway_test)
  cmake_parse_arguments(PARSE_ARGV 0 arg "THREADED" "" "LIBRARIES")
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR}/tests ${CMAKE_CURRENT_SOURCE_DIR})
  string(REPLACE "/" "_" name ${folder}_test)
  file(GLOB sources CONFIGURE_DEPENDS *.cc)
  bandway_by_folder(sources ${sources})
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE bandway_test_support GTest::gmock_main ${arg_LIBRARIES})
  add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  if(arg_THREADED)
    set_tests_properties(${name} PROPERTIES LABELS threaded)
    add_dependencies(threaded_tests ${name})
  endif()
endfunction()

file(GLOB_RECURSE suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CMakeLists.txt)
list(FILTER suites INCLUDE REGEX "^(core|proto|server|client|fuzz)/")
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
