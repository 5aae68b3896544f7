"""Networks and what is known about their nodes: plain values that import no reader."""
