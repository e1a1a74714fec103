cmake_minimum_required(VERSION 3.25)
project(
  bandway
  VERSION 0.1.0
  DESCRIPTION "A path computation element for optical networks that switch wavebands"
  LANGUAGES C CXX)

option(BANDWAY_TESTS "Build the tests" OFF)
option(BANDWAY_BENCHMARKS "Build the benchmarks" OFF)
option(BANDWAY_WERROR "Treat compiler warnings as errors" OFF)
set(BANDWAY_SANITIZE "" CACHE STRING "Value for -fsanitize=, such as address,undefined")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_RUNTIME_OUTPUT_DIRECTORY)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endif()
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

# Both only make the build faster, so neither is required.
find_program(CMAKE_CXX_COMPILER_LAUNCHER ccache)
if(NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER "")
endif()
find_program(BANDWAY_MOLD mold)
if(BANDWAY_MOLD)
  add_link_options(-fuse-ld=mold)
endif()

# Without fused multiply-add, a seed gives the same numbers on every processor.
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage> -ffp-contract=off
                    $<$<BOOL:${BANDWAY_WERROR}>:-Werror>)
if(BANDWAY_SANITIZE)
  add_compile_options(-fsanitize=${BANDWAY_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  # These check every use of a pointer, which nearly doubles the build and finds little that
  # AddressSanitizer does not.
  add_compile_options(-fno-sanitize=alignment,null,object-size,pointer-overflow,vptr)
  add_link_options(-fsanitize=${BANDWAY_SANITIZE})
endif()

include(GNUInstallDirs)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(absl REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Protobuf REQUIRED)
find_package(gRPC REQUIRED)

# Sets `out` to one file for each folder of the given sources, which includes that folder's. Most of
# the compiler's time goes into the same few headers, so this builds three times as fast. It also
# means that two files in one folder cannot give one name to different things.
function(bandway_by_folder out)
  set(units "")
  foreach(source IN LISTS ARGN)
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    cmake_path(GET source PARENT_PATH folder)
    list(APPEND units ${folder})
    string(APPEND text_of_${folder} "#include \"${source}\"  // NOLINT(bugprone-suspicious-include)\n")
  endforeach()
  list(REMOVE_DUPLICATES units)
  foreach(folder IN LISTS units)
    file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/units/${folder}.cc CONTENT "${text_of_${folder}}")
  endforeach()
  list(TRANSFORM units REPLACE "^(.+)$" "${PROJECT_BINARY_DIR}/units/\\1.cc")
  set(${out} ${units} PARENT_SCOPE)
endfunction()

add_subdirectory(core)
add_subdirectory(proto)
add_subdirectory(server)
add_subdirectory(client)
add_subdirectory(deploy)

if(BANDWAY_TESTS)
  enable_testing()
endif()
if(BANDWAY_TESTS OR BANDWAY_BENCHMARKS)
  add_subdirectory(tests)
endif()
