"""A line A - B - C - D with signal data. FAST must be regenerated at B, and cannot reach D."""

SLOW, FAST = "slow", '400G "<b>fast</b>"'

NETWORK = {
    "wavelengths": 8,
    "band_size": 2,
    "signal": {
        "symbol_rate_gbaud": 32,
        "margin_db": 2,
        "modes": [
            {"name": SLOW, "rate_gbps": 100, "required_gsnr_db": 10},
            {"name": FAST, "rate_gbps": 400, "required_gsnr_db": 17},
        ],
    },
    "nodes": [{"name": name} for name in "ABCD"],
    "links": [
        {"name": f"{a}-{b}", "a": a, "b": b, "length_km": 500, "gsnr_ab_db": ab, "gsnr_ba_db": ba}
        for a, b, ab, ba in (("A", "B", 20, 19.5), ("B", "C", 21, 21), ("C", "D", 15, 15))
    ],
}
