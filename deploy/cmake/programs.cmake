# The component "runtime": the programs, and what an operator sets up around them.
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME runtime)
set(data_dir ${CMAKE_INSTALL_DATADIR}/bandway)

install(TARGETS bandwayd bandway)
install(PROGRAMS ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/bandwayctl
                 ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/bandway-gnpy TYPE BIN)
install(FILES ${PROJECT_SOURCE_DIR}/client/bandwayctl/completion.bash
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME bandwayctl)

# If install-grpcurl.sh has built it. It stays off the PATH, where the user may have another.
install(PROGRAMS ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/grpcurl DESTINATION libexec/bandway OPTIONAL)
install(FILES ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/grpcurl-licenses.txt TYPE DOC OPTIONAL)

install(PROGRAMS install-grpcurl.sh make-certificates.sh DESTINATION ${data_dir})
install(FILES systemd/bandwayd.toml DESTINATION ${data_dir})
install(FILES systemd/bandwayd.service DESTINATION lib/systemd/system)
install(FILES systemd/sysusers.conf DESTINATION lib/sysusers.d RENAME bandway.conf)
install(DIRECTORY prometheus DESTINATION ${data_dir})
install(DIRECTORY grafana/dashboards grafana/provisioning DESTINATION ${data_dir}/grafana)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ TYPE DOC)
