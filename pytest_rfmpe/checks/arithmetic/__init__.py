"""The arithmetic that the checks share: ratings, caps, shares of a sum, margins, remedies, and their explanations."""
