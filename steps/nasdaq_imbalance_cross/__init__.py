"""The phrases, judge and generated days of Nasdaq's Imbalance Cross."""
