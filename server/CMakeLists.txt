find_package(Boost REQUIRED) # Beast, which is all headers.
find_package(OpenSSL REQUIRED)
find_package(prometheus-cpp REQUIRED)
find_package(spdlog REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(ZLIB REQUIRED)

# The service, the engine and the store. Free of gRPC, so that ThreadSanitizer can check them.
file(GLOB engine_sources CONFIGURE_DEPENDS engine/*.cc service/*.cc store/*.cc)
bandway_by_folder(engine_sources ${engine_sources})
add_library(bandway_engine STATIC ${engine_sources})
target_link_libraries(bandway_engine PUBLIC bandway_proto SQLite::SQLite3 PRIVATE ZLIB::ZLIB)

# The web server, and the address that it listens on. `bandway map --serve` uses them too.
add_library(bandway_http STATIC http/server.cc net/address.cc)
target_link_libraries(bandway_http PUBLIC bandway_flags PRIVATE Boost::headers ZLIB::ZLIB)

file(GLOB daemon_sources CONFIGURE_DEPENDS access/*.cc daemon/*.cc etcd/*.cc grpc/*.cc net/*.cc observe/*.cc)
list(FILTER daemon_sources EXCLUDE REGEX "/net/address\\.cc$")
bandway_by_folder(daemon_sources ${daemon_sources})
add_executable(bandwayd ${daemon_sources})
target_link_libraries(
  bandwayd
  PRIVATE bandway_engine
          bandway_channel
          bandway_etcd_api
          bandway_flags
          bandway_health_api
          bandway_http
          gRPC::grpc++_reflection
          nlohmann_json::nlohmann_json
          OpenSSL::SSL
          prometheus-cpp::core
          spdlog::spdlog
          ZLIB::ZLIB)

# What the solver allocates is freed by other threads, long afterwards, which glibc's allocator is
# slow at. The sanitizers bring their own.
if(NOT BANDWAY_SANITIZE)
  pkg_check_modules(jemalloc REQUIRED IMPORTED_TARGET jemalloc)
  target_link_libraries(bandwayd PRIVATE PkgConfig::jemalloc)
endif()
