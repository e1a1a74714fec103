# Other ways to find a route, which tests and benchmarks compare the product's with. Optimised in
# every build, since they are slow by nature.
find_package(Boost REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cc)
bandway_by_folder(sources ${sources})
add_library(bandway_baselines STATIC ${sources})
target_link_libraries(bandway_baselines PUBLIC bandway::core PRIVATE Boost::headers)
target_compile_options(bandway_baselines PRIVATE $<$<CONFIG:Debug>:-O1>)
