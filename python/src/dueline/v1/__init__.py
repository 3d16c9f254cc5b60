"""The gRPC stubs. python/generate makes this folder: do not edit it."""
