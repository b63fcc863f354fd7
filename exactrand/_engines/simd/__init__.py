"""Every engine's loops over blocks, built once for each vector path. All builds give the same results.

`probe` lets tests call the inline arithmetic of each build.
"""
