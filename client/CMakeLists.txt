# Everything but main() is a library, so that the tests can link it.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS bandway/*.cc)
list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
bandway_by_folder(sources ${sources})
add_library(bandway_client STATIC ${sources})
target_link_libraries(bandway_client PUBLIC bandway_channel bandway_flags bandway_grpc bandway_http nlohmann_json::nlohmann_json)
include(bandway/map/map.cmake)

add_executable(bandway bandway/main.cc)
target_link_libraries(bandway PRIVATE bandway_client)

include(zipapp.cmake)
bandway_zipapp(bandwayctl bandwayctl)
bandway_zipapp(bandway-gnpy bandway_gnpy bandwayctl)
