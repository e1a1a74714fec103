find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)

# Packs Python packages of this folder into one executable zip file, beside the other programs. The
# first package's __main__.py is what runs.
function(bandway_zipapp name main_package)
  set(stage ${CMAKE_CURRENT_BINARY_DIR}/zipapps/${name})
  set(version ${CMAKE_CURRENT_BINARY_DIR}/zipapps/VERSION)
  set(program ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/${name})
  file(CONFIGURE OUTPUT ${version} CONTENT "${PROJECT_VERSION}\n")

  set(sources "")
  set(copying "")
  foreach(package IN ITEMS ${main_package} ${ARGN})
    file(GLOB_RECURSE files CONFIGURE_DEPENDS ${package}/*.py ${package}/*.bash)
    list(APPEND sources ${files})
    list(APPEND copying
         COMMAND ${CMAKE_COMMAND} -E copy_directory ${CMAKE_CURRENT_SOURCE_DIR}/${package} ${stage}/${package})
  endforeach()

  add_custom_command(
    OUTPUT ${program}
    COMMAND ${CMAKE_COMMAND} -E rm -rf ${stage}
    ${copying}
    COMMAND find ${stage} -name __pycache__ -prune -exec rm -r {} +
    COMMAND ${CMAKE_COMMAND} -E copy ${version} ${stage}/${main_package}
    COMMAND ${CMAKE_COMMAND} -E rename ${stage}/${main_package}/__main__.py ${stage}/__main__.py
    COMMAND ${CMAKE_COMMAND} -E make_directory ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}
    COMMAND Python3::Interpreter -m zipapp ${stage} --python "/usr/bin/env python3" -o ${program}
    COMMAND chmod 755 ${program}
    DEPENDS ${sources} ${version}
    COMMENT "Packing ${name}"
    VERBATIM)
  add_custom_target(${name} ALL DEPENDS ${program})
endfunction()
