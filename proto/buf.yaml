version: v2
lint:
  use:
    - STANDARD
    - COMMENTS
  # These names are etcd's.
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
