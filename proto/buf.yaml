version: v2
lint:
  use:
    - STANDARD
    - COMMENTS
  # The names in grpc/ are gRPC's, and the others etcd's.
  ignore:
    - grpc
  ignore_only:
    PACKAGE_VERSION_SUFFIX:
      - etcdserverpb
    SERVICE_SUFFIX:
      - etcdserverpb
    RPC_REQUEST_STANDARD_NAME:
      - etcdserverpb
    RPC_RESPONSE_STANDARD_NAME:
      - etcdserverpb
    RPC_REQUEST_RESPONSE_UNIQUE:
      - etcdserverpb
breaking:
  use:
    - FILE
