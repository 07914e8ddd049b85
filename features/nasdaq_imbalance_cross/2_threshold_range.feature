Feature: Paragraph 2, the Threshold Range

  ABCD, EFGH and IJKL are listed on Nasdaq.
  A move of exactly the percentage is left to paragraph 3. The moves at the edges of the tiers lie
  between two tiers' percentages, of whichever price those are taken.

  @current-price
  Rule: The price of the new execution chooses the range

    Scenario Outline: [R1.1] A move from <from> into another tier at <to>
      Given EFGH trades at <like from> and then at <like to>
      And the Imbalance Cross is <outcome> in EFGH
      When ABCD trades at <from> and then at <to>
      Then the Imbalance Cross is <outcome> in ABCD

      Examples: Each beside a like move within the new tier
        | from   | to     | like from | like to | outcome       |
        | $1.75  | $2.01  | $3.50     | $4.02   | triggered     |
        | $1.80  | $1.60  | $1.35     | $1.20   | not triggered |
        | $24.00 | $26.00 | $36.00    | $39.00  | triggered     |
        | $26.00 | $24.00 | $13.00    | $12.00  | not triggered |
        | $49.00 | $51.00 | $98.00    | $102.00 | triggered     |
        | $51.00 | $49.00 | $40.80    | $39.20  | not triggered |

  @range-15
  Rule: The range is 15 percent at $1.75 or less

    @percent_of=triggering_price
    Scenario Outline: [R2.1] From <from> to <to>, against 15 percent of the Triggering Price
      When ABCD trades at <from> and then at <to>
      Then the Imbalance Cross is <outcome> in ABCD

      Examples:
        | from    | to      | outcome       |
        | $1.40   | $1.60   | not triggered |
        | $1.40   | $1.62   | triggered     |
        | $1.40   | $1.20   | not triggered |
        | $1.40   | $1.18   | triggered     |
        | $0.5000 | $0.5749 | not triggered |
        | $0.5000 | $0.5751 | triggered     |

    @percent_of=current_price
    Scenario Outline: [R2.2] From <from> to <to>, against 15 percent of the current price
      When ABCD trades at <from> and then at <to>
      Then the Imbalance Cross is <outcome> in ABCD

      Examples:
        | from    | to      | outcome       |
        | $1.60   | $1.40   | not triggered |
        | $1.62   | $1.40   | triggered     |
        | $1.20   | $1.40   | not triggered |
        | $1.18   | $1.40   | triggered     |
        | $0.5749 | $0.5000 | not triggered |
        | $0.5751 | $0.5000 | triggered     |

    Scenario Outline: [R2.3] A trade at <to> is in the tier of 15 percent
      When ABCD trades at <from> and then at <to>
      Then the Imbalance Cross is <outcome> in ABCD

      Examples:
        | from  | to    | outcome       |
        | $1.56 | $1.74 | not triggered |
        | $1.56 | $1.75 | not triggered |

  @range-10
  Rule: The range is 10 percent over $1.75 and up to $25

    @percent_of=triggering_price
    Scenario Outline: [R3.1] From <from> to <to>, against 10 percent of the Triggering Price
      When ABCD trades at <from> and then at <to>
      Then the Imbalance Cross is <outcome> in ABCD

      Examples:
        | from   | to     | outcome       |
        | $10.00 | $10.99 | not triggered |
        | $10.00 | $11.01 | triggered     |
        | $10.00 | $9.01  | not triggered |
        | $10.00 | $8.99  | triggered     |

    @percent_of=current_price
    Scenario Outline: [R3.2] From <from> to <to>, against 10 percent of the current price
      When ABCD trades at <from> and then at <to>
      Then the Imbalance Cross is <outcome> in ABCD

      Examples:
        | from   | to     | outcome       |
        | $10.99 | $10.00 | not triggered |
        | $11.01 | $10.00 | triggered     |
        | $9.01  | $10.00 | not triggered |
        | $8.99  | $10.00 | triggered     |

    Scenario Outline: [R3.3] A trade at <to> is in the tier of 10 percent
      When ABCD trades at <from> and then at <to>
      Then the Imbalance Cross is <outcome> in ABCD

      Examples:
        | from   | to     | outcome       |
        | $1.99  | $1.76  | triggered     |
        | $23.25 | $24.99 | not triggered |
        | $23.25 | $25.00 | not triggered |

  @range-5
  Rule: The range is 5 percent over $25 and up to $50

    @percent_of=triggering_price
    Scenario Outline: [R4.1] From <from> to <to>, against 5 percent of the Triggering Price
      When ABCD trades at <from> and then at <to>
      Then the Imbalance Cross is <outcome> in ABCD

      Examples:
        | from   | to     | outcome       |
        | $40.00 | $41.99 | not triggered |
        | $40.00 | $42.01 | triggered     |
        | $40.00 | $38.01 | not triggered |
        | $40.00 | $37.99 | triggered     |

    @percent_of=current_price
    Scenario Outline: [R4.2] From <from> to <to>, against 5 percent of the current price
      When ABCD trades at <from> and then at <to>
      Then the Imbalance Cross is <outcome> in ABCD

      Examples:
        | from   | to     | outcome       |
        | $41.99 | $40.00 | not triggered |
        | $42.01 | $40.00 | triggered     |
        | $38.01 | $40.00 | not triggered |
        | $37.99 | $40.00 | triggered     |

    Scenario Outline: [R4.3] A trade at <to> is in the tier of 5 percent
      When ABCD trades at <from> and then at <to>
      Then the Imbalance Cross is <outcome> in ABCD

      Examples:
        | from   | to     | outcome       |
        | $27.00 | $25.01 | triggered     |
        | $48.00 | $49.99 | not triggered |
        | $48.00 | $50.00 | not triggered |

    Scenario: [R4.4] From $50.00, a trade at $42.51 triggers, though footnote 4 stops a cent away
      When ABCD trades at $50.00 and then at $42.51
      Then the Imbalance Cross is triggered in ABCD

  @range-3
  Rule: The range is 3 percent over $50

    @percent_of=triggering_price
    Scenario Outline: [R5.1] From <from> to <to>, against 3 percent of the Triggering Price
      When ABCD trades at <from> and then at <to>
      Then the Imbalance Cross is <outcome> in ABCD

      Examples:
        | from    | to      | outcome       |
        | $100.00 | $102.99 | not triggered |
        | $100.00 | $103.01 | triggered     |
        | $100.00 | $97.01  | not triggered |
        | $100.00 | $96.99  | triggered     |
        | $900.00 | $926.99 | not triggered |
        | $900.00 | $927.01 | triggered     |

    @percent_of=current_price
    Scenario Outline: [R5.2] From <from> to <to>, against 3 percent of the current price
      When ABCD trades at <from> and then at <to>
      Then the Imbalance Cross is <outcome> in ABCD

      Examples:
        | from    | to      | outcome       |
        | $102.99 | $100.00 | not triggered |
        | $103.01 | $100.00 | triggered     |
        | $97.01  | $100.00 | not triggered |
        | $96.99  | $100.00 | triggered     |
        | $926.99 | $900.00 | not triggered |
        | $927.01 | $900.00 | triggered     |

    Scenario Outline: [R5.3] A trade at <to> is in the tier of 3 percent
      When ABCD trades at <from> and then at <to>
      Then the Imbalance Cross is <outcome> in ABCD

      Examples:
        | from   | to     | outcome   |
        | $52.10 | $50.01 | triggered |

    Scenario: [R5.4] From $50.00, a trade at $57.49 triggers, though footnote 4 stops a cent away
      When ABCD trades at $50.00 and then at $57.49
      Then the Imbalance Cross is triggered in ABCD
