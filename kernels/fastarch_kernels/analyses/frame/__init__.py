"""The linear analyses of a frame, each of which takes its members in turn."""
