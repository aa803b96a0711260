"""From rate laws to permanence. docs/dynamics.md proves each rule and says what is trusted."""
