# The daemon, by default. `--target tools` adds bandwayctl, and `--target etcd` is Debian's etcd.
ARG BASE=debian:12.12-slim

FROM ${BASE} AS build
WORKDIR /src
COPY deploy/install-dependencies.sh deploy/
RUN deploy/install-dependencies.sh && apt-get install -y --no-install-recommends dpkg-dev
COPY . .
# By default, as many as there are cores.
ARG JOBS
RUN cmake --preset release \
 && cmake --build --preset release --parallel "${JOBS:-$(nproc)}" \
 && cmake --install build --component runtime --prefix /out --strip
# The packages of the libraries that the programs load, so that no list of them can go stale.
RUN mkdir debian && touch debian/control \
 && dpkg-shlibdeps -O /out/bin/bandwayd /out/bin/bandway >libraries \
 && sed 's/^shlibs:Depends=//' libraries >/libraries

FROM ${BASE} AS grpcurl
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates golang-go
COPY deploy/install-grpcurl.sh /
ARG JOBS
RUN GOMAXPROCS="${JOBS:-$(nproc)}" /install-grpcurl.sh /out

FROM ${BASE} AS runtime
COPY --from=build /libraries /usr/local/share/bandway/
RUN apt-get update \
 && apt-get satisfy -y --no-install-recommends "$(cat /usr/local/share/bandway/libraries)" \
 && apt-get clean && rm -rf /var/lib/apt/lists/* \
 && groupadd --gid 10001 bandway \
 && useradd --uid 10001 --gid bandway --no-log-init --home-dir /var/lib/bandway \
      --shell /usr/sbin/nologin bandway \
 && install -d -o bandway -g bandway /var/lib/bandway /etc/bandway/tls
COPY --from=build /out/bin/bandwayd /out/bin/bandway /usr/local/bin/
ENV LANG=C.UTF-8 STATE_DIRECTORY=/var/lib/bandway

FROM runtime AS tools
RUN apt-get update && apt-get install -y --no-install-recommends openssl python3 \
 && apt-get clean && rm -rf /var/lib/apt/lists/*
COPY --from=build /out/bin/bandwayctl /out/share/bandway/make-certificates.sh /usr/local/bin/
COPY --from=grpcurl /out/grpcurl /usr/local/bin/
COPY --from=grpcurl /out/grpcurl-licenses.txt /usr/local/share/doc/bandway/
USER 10001:10001
ENTRYPOINT ["bandwayctl"]

FROM ${BASE} AS etcd
RUN apt-get update && apt-get install -y --no-install-recommends etcd-server \
 && apt-get clean && rm -rf /var/lib/apt/lists/* \
 && install -d -o 10001 -g 10001 /var/lib/etcd
USER 10001:10001
ENTRYPOINT ["etcd"]

FROM runtime AS daemon
USER 10001:10001
VOLUME /var/lib/bandway
EXPOSE 50051 9464
# It follows BANDWAY_TARGET and BANDWAY_TLS_CA, and needs no client certificate.
HEALTHCHECK --interval=10s --timeout=5s --start-period=10s \
  CMD ["bandway", "load", "--ping", "--requests", "1", "--timeout", "3"]
ENTRYPOINT ["bandwayd"]
CMD ["--network", "europe85"]
