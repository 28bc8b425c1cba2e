"""How alike a text and a record are, in any of the languages.

`topics` reads a text, `profiles` reduces a proposal or a record to what is compared, `evidence`
measures a pair, `scoring` weighs the measures, and `matching` finds the pairs worth measuring.
"""
