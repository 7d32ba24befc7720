"""From a hammer test to a model: the test's plan, the modes in its data, and the fit of a case."""
