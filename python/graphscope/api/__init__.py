"""What users hold: sessions, graphs, loaders and contexts. Import them from `graphscope`."""
