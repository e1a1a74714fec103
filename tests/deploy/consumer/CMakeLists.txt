# Another project that uses the installed core.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

find_package(bandway 0.1 REQUIRED)
message(STATUS "Protos: ${bandway_PROTO_DIR}")

add_executable(consumer main.cc)
target_link_libraries(consumer PRIVATE bandway::core)

add_executable(reader reader.cc)
target_link_libraries(reader PRIVATE bandway::readers)
