"""Speed, memory and simulation. Run ``python -m benchmarks --help`` in a checkout."""
