"""Every level of a short ring, by twisting the boundary condition and untwisting it again."""
