"""The real parts, for end-to-end tests and benchmarks: a mosquitto on loopback, the binary, and a client."""
