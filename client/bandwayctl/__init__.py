"""bandwayctl: the operator's command line, which makes every call through grpcurl."""
