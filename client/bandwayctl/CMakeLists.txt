# Packs the Python package into one executable zip file, beside the other programs.
find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.py *.bash)
set(stage ${CMAKE_CURRENT_BINARY_DIR}/stage)
set(program ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/bandwayctl)
file(CONFIGURE OUTPUT VERSION CONTENT "${PROJECT_VERSION}\n")

add_custom_command(
  OUTPUT ${program}
  COMMAND ${CMAKE_COMMAND} -E rm -rf ${stage}
  COMMAND ${CMAKE_COMMAND} -E copy_directory ${CMAKE_CURRENT_SOURCE_DIR} ${stage}/bandwayctl
  COMMAND ${CMAKE_COMMAND} -E chdir ${stage}/bandwayctl
          ${CMAKE_COMMAND} -E rm -rf CMakeLists.txt __pycache__ commands/__pycache__
  COMMAND ${CMAKE_COMMAND} -E copy VERSION ${stage}/bandwayctl
  COMMAND ${CMAKE_COMMAND} -E rename ${stage}/bandwayctl/__main__.py ${stage}/__main__.py
  COMMAND ${CMAKE_COMMAND} -E make_directory ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}
  COMMAND Python3::Interpreter -m zipapp ${stage} --python "/usr/bin/env python3" -o ${program}
  COMMAND chmod 755 ${program}
  DEPENDS ${sources} ${CMAKE_CURRENT_BINARY_DIR}/VERSION
  COMMENT "Packing bandwayctl"
  VERBATIM)
add_custom_target(bandwayctl ALL DEPENDS ${program})
