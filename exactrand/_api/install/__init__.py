"""`install` and `uninstall`: numpy's own classes and functions run our methods, and then theirs again."""
