# Embeds the map's page in bandway_client. The scripts become one, in this order.
set(page_parts Markup Style Script)
set(Markup_files map.html)
set(Style_files map.css)
set(Script_files model.js geometry.js labels.js painter.js camera.js elements.js panel.js search.js
                 main.js)

set(page_constants "")
foreach(part IN LISTS page_parts)
  string(APPEND page_constants "constexpr char k${part}[] = R\"page(")
  foreach(name IN LISTS ${part}_files)
    set(page_file ${CMAKE_CURRENT_LIST_DIR}/page/${name})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_file})
    file(READ ${page_file} page_text)
    string(APPEND page_constants "${page_text}")
  endforeach()
  string(APPEND page_constants ")page\";\n")
endforeach()
file(CONFIGURE OUTPUT map/map_page.inc CONTENT "@page_constants@" @ONLY)
set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/page.cc
                            PROPERTIES INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR}/map)
