"""The caller's side of Java apps and of Spark programs. Import `JavaApp` from `graphscope`."""
