find_path(BANDWAY_PROTOZERO protozero/pbf_writer.hpp REQUIRED) # All headers.

file(GLOB_RECURSE protos CONFIGURE_DEPENDS bandway/*.proto)

# Adds the C++ code of `protos`, which lie under `root`, to `target`. With GRPC, it adds the code of
# their services instead of their messages.
function(bandway_generate target root protos)
  cmake_parse_arguments(PARSE_ARGV 3 arg "GRPC" "" "")
  set(out ${PROJECT_BINARY_DIR}/generated)
  file(MAKE_DIRECTORY ${out})
  if(arg_GRPC)
    set(suffix grpc.pb)
    set(flags --grpc_out=${out} --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>)
  else()
    set(suffix pb)
    set(flags --cpp_out=${out})
  endif()
  foreach(proto IN LISTS protos)
    file(RELATIVE_PATH name ${root} ${proto})
    string(REGEX REPLACE "proto$" ${suffix} stem ${out}/${name})
    add_custom_command(
      OUTPUT ${stem}.cc ${stem}.h
      COMMAND protobuf::protoc --proto_path=${root} ${flags} ${proto}
      DEPENDS ${protos})
    target_sources(${target} PRIVATE ${stem}.cc ${stem}.h)
  endforeach()
  target_include_directories(${target} SYSTEM PUBLIC ${out})
endfunction()

# The messages, and their mapping to core types. Free of gRPC.
file(GLOB sources CONFIGURE_DEPENDS *.cc)
bandway_by_folder(sources ${sources})
add_library(bandway_proto STATIC ${sources})
bandway_generate(bandway_proto ${CMAKE_CURRENT_SOURCE_DIR} "${protos}")
target_include_directories(bandway_proto SYSTEM PUBLIC ${BANDWAY_PROTOZERO})
target_link_libraries(bandway_proto PUBLIC bandway::core protobuf::libprotobuf)

# The channel that the daemon and its clients call through.
add_library(bandway_channel STATIC channel/redialer.cc)
target_include_directories(bandway_channel PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(bandway_channel PUBLIC gRPC::grpc++)

# The service's stubs.
add_library(bandway_grpc STATIC)
bandway_generate(bandway_grpc ${CMAKE_CURRENT_SOURCE_DIR}
                 ${CMAKE_CURRENT_SOURCE_DIR}/bandway/v1/service.proto GRPC)
target_link_libraries(bandway_grpc PUBLIC bandway_proto gRPC::grpc++)

# The part of etcd's API that the daemon calls.
add_library(bandway_etcd_api STATIC)
set(etcd_proto ${CMAKE_CURRENT_SOURCE_DIR}/etcdserverpb/etcd.proto)
bandway_generate(bandway_etcd_api ${CMAKE_CURRENT_SOURCE_DIR} ${etcd_proto})
bandway_generate(bandway_etcd_api ${CMAKE_CURRENT_SOURCE_DIR} ${etcd_proto} GRPC)
target_link_libraries(bandway_etcd_api PUBLIC protobuf::libprotobuf gRPC::grpc++)

# The description of gRPC's health service, for reflection.
add_library(bandway_health_api STATIC)
bandway_generate(bandway_health_api ${CMAKE_CURRENT_SOURCE_DIR}
                 ${CMAKE_CURRENT_SOURCE_DIR}/grpc/health/v1/health.proto)
target_link_libraries(bandway_health_api PUBLIC protobuf::libprotobuf)
