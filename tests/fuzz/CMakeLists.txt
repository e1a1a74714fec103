bandway_test()

# The same checks under libFuzzer. run.sh builds and runs it.
if(BANDWAY_SANITIZE MATCHES "fuzzer")
  add_executable(readers_fuzzer targets.cc ../support/workbook_writers.cc)
  target_link_libraries(readers_fuzzer PRIVATE bandway::readers PkgConfig::libzip)
  target_link_options(readers_fuzzer PRIVATE -fsanitize=fuzzer)
endif()
