"""Notation and file formats: text in, syntax trees and plain data out, and back."""
