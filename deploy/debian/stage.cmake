# Run by CPack on the staged files, for what only the package does: `cmake --install` neither
# touches /etc nor insists on grpcurl.
set(root ${CPACK_TEMPORARY_DIRECTORY}/runtime)
if(NOT EXISTS ${root}/usr/libexec/bandway/grpcurl)
  message(FATAL_ERROR "The package holds grpcurl. Build it first, with deploy/install-grpcurl.sh.")
endif()
file(COPY ${root}/usr/share/bandway/bandwayd.toml DESTINATION ${root}/etc/bandway)

# Some folders are made under the builder's umask.
execute_process(COMMAND find ${CPACK_TEMPORARY_DIRECTORY} -type d -exec chmod 755 {} +
                COMMAND_ERROR_IS_FATAL ANY)
