"""Speed and memory, measured against plain baselines. See docs/performance.md."""
