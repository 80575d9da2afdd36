"""What the tests, benchmarks and docs need besides the product."""
