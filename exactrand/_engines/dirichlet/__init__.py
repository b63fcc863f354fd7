"""The Dirichlet law: gamma variates, each over their sum."""
