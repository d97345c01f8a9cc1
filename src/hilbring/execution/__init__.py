"""Running long work: progress, pure tasks on executors, and checkpoints."""
