# What `cmake --install` installs, as two components that are also the two Debian packages.
include(cmake/library.cmake)
include(cmake/programs.cmake)
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/debian.cmake)
endif()
