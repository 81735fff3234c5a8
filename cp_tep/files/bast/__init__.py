"""Sections and their traffic from the counts of BASt, the highway research institute."""
