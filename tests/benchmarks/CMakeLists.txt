# Each *_benchmark.cc here is a program in bin/. It prints its figures beside their baselines.
find_package(benchmark REQUIRED)

file(GLOB programs CONFIGURE_DEPENDS *_benchmark.cc)
foreach(program IN LISTS programs)
  cmake_path(GET program STEM name)
  add_executable(${name} ${program})
  target_link_libraries(${name} PRIVATE bandway_test_support bandway_baselines
                                        benchmark::benchmark)
endforeach()
