"""The roster DP, prices, greedy and LNS. Arrays in, arrays out; internal to cp-tep."""
