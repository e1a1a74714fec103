# Embeds the paper's tables in bandway_core.
set(tables_file ${CMAKE_CURRENT_LIST_DIR}/paper-tables.csv)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${tables_file})
file(READ ${tables_file} tables_csv)
file(CONFIGURE OUTPUT simulation/paper_tables.inc CONTENT "R\"csv(@tables_csv@)csv\"" @ONLY)
target_include_directories(bandway_core PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/simulation)
