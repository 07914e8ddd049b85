Feature: Rule 6300(b)(5), one price, clearing and the data feed

  The member that directed the sell order is the seller in every report.

  @single-price
  Rule: Everything executes at the price of the cross

    Scenario Outline: [R1.1] With <offer> on offer, no bidder pays its own price and the seller does not get its limit
      Given an offer of <offer> with a limit of $8.00
      And these bids:
        | order | quantity | price  |
        | B1    | 300      | $12.00 |
        | B2    | 300      | $11.00 |
        | B3    | 300      | $10.00 |
      Then every fill is at one price

      Examples:
        | offer |
        | 700   |
        | 2,000 |

    Scenario: [R1.2] One price after an extension
      Given MBRA bids for 40 at $200.00 at 8:30 a.m.
      And the cross has been extended 2 times
      Then every fill is at one price

  @clearing
  Rule: Every execution is reported to the National Securities Clearing Corporation

    Scenario: [R2.1] Each buyer's executed amount is reported, at the price of the cross
      Given the authorized member AGNT offers 750 with a limit of $8.00
      And these bids:
        | order | member | quantity | price  |
        | B1    | MBRA   | 300      | $12.00 |
        | B2    | MBRB   | 7        | $11.00 |
        | B3    | MBRC   | 600      | $10.03 |
        | B4    | MBRD   | 500      | $9.00  |
      Then these trades are reported to the NSCC, and no others:
        | buyer | seller | quantity | price  |
        | MBRA  | AGNT   | 300      | $10.03 |
        | MBRB  | AGNT   | 7        | $10.03 |
        | MBRC  | AGNT   | 443      | $10.03 |

    Scenario: [R2.2] All of a member's orders are reported, the seller's own too
      Given the authorized member AGNT offers 1,000
      And these bids:
        | order | member | quantity | price  |
        | B1    | MBRA   | 200      | $10.00 |
        | B2    | AGNT   | 100      | $10.00 |
        | B3    | MBRA   | 200      | $10.00 |
      Then these trades are reported to the NSCC, and no others:
        | buyer | seller | quantity | price  |
        | MBRA  | AGNT   | 400      | $10.00 |
        | AGNT  | AGNT   | 100      | $10.00 |

    Scenario: [R2.3] A report in the billions, for another issuer's member
      Given an EVI Cross is scheduled for December 4, 2008 in EVIB, with issuer BOLT-INC, stock BOLT and authorized member BRKR
      And the issuer pays the fee
      And an offer of 5,000,000,001
      When MBRA bids for 5,000,000,001 at $0.29
      Then these trades are reported to the NSCC, and no others:
        | buyer | seller | quantity      | price |
        | MBRA  | BRKR   | 5,000,000,001 | $0.29 |

    Scenario: [R2.4] An extended cross is reported once
      Given the authorized member AGNT offers 100
      And MB1 bids for 100 at $100.00 as B1
      When MBRB bids for 100 at $102.00 at 4:59:30 p.m.
      Then these trades are reported to the NSCC, and no others:
        | buyer | seller | quantity | price   |
        | MBRB  | AGNT   | 100      | $102.00 |

    Scenario: [R2.5] Every one of 130 buyers is reported
      Given an offer of 1,300
      And 130 bids for 10 each, from $10.00 up in steps of $0.01
      Then trades of 1,300 in all are reported to the NSCC

    Scenario: [R2.6] A cancelled cross is not reported
      Given the Current Reference Price is $100.00
      When the issuer withdraws at 4:30 p.m.
      Then nothing is reported to the NSCC

    @entry_during_extension=open
    Scenario: [R2.7] A cross at the last possible time is reported
      Given the cross has been extended 30 times, with 100 offered and the price at $100.00
      Then trades of 100 in all are reported to the NSCC

    Scenario: [R2.8] Members with like names are reported apart, each under its whole name
      Given the authorized member AGNT offers 600
      And these bids:
        | order | member                              | quantity | price  |
        | B1    | FIRST.NATIONAL.SECURITIES.DESK.0001 | 100      | $10.00 |
        | B2    | FIRST.NATIONAL.SECURITIES.DESK.0002 | 200      | $10.00 |
        | B3    | FIRST-NATIONAL                      | 300      | $10.00 |
      Then these trades are reported to the NSCC, and no others:
        | buyer                               | seller | quantity | price  |
        | FIRST.NATIONAL.SECURITIES.DESK.0001 | AGNT   | 100      | $10.00 |
        | FIRST.NATIONAL.SECURITIES.DESK.0002 | AGNT   | 200      | $10.00 |
        | FIRST-NATIONAL                      | AGNT   | 300      | $10.00 |

    Scenario: [R2.9] A member whose sell order was refused is not reported as the seller
      Given the authorized member AGNT offers 100 as S1
      And MBRA bids for 100 at $10.00
      And MBRZ tries to offer 100 as S2
      And it is refused
      Then these trades are reported to the NSCC, and no others:
        | buyer | seller | quantity | price  |
        | MBRA  | AGNT   | 100      | $10.00 |

  @data-feed
  Rule: The cross is disseminated on a data feed

    Scenario Outline: [R3.1] With <offer> on offer, the print shows what executed, counted once
      Given an offer of <offer> with a limit of $8.00
      And these bids:
        | order | quantity | price  |
        | B1    | 300      | $12.00 |
        | B2    | <bid>    | $10.03 |
      Then the data feed prints <printed> at $10.03, and nothing else

      Examples:
        | offer         | bid           | printed       |
        | 750           | 600           | 750           |
        | 2,000         | 600           | 900           |
        | 5,000,000,001 | 6,000,000,000 | 5,000,000,001 |

    Scenario: [R3.2] An extended cross is printed once
      Given the Current Reference Price is $100.00, since 100 are offered and MB1 bids for them all as B1
      When a buy order moves it to $102.00 at 4:59:30 p.m.
      Then the data feed prints 100 at $102.00, and nothing else

    Scenario: [R3.3] Nothing is printed when nothing pairs
      Given an offer of 100 with a limit of $10.00
      When MBRA bids for 100 at $9.00
      Then the data feed prints nothing

    Scenario: [R3.4] A cancelled cross is not printed
      Given the Current Reference Price is $100.00
      When the issuer's stock ACME is halted at 4:30 p.m.
      Then the data feed prints nothing

    Scenario: [R3.5] Odd lots are printed too
      Given an offer of 200
      And MBRA bids for 100 at $10.00
      And MBRB bids for 7 at $10.00
      Then the data feed prints 107 at $10.00, and nothing else

    Scenario: [R3.6] The print shows the price at the end of an extension
      Given an offer of 100
      And these bids:
        | order | member | quantity | price   |
        | B1    | MB1    | 100      | $100.00 |
        | B2    | MB2    | 100      | $90.00  |
        | B3    | MB3    | 100      | $80.00  |
      When MB1 cancels B1 at 4:59:30 p.m.
      And MB2 cancels B2 at 5:00:30 p.m.
      Then the data feed prints 100 at $80.00, and nothing else

    @entry_during_extension=open
    Scenario: [R3.7] A cross at the last possible time is printed
      Given the cross has been extended 30 times, with 100 offered and the price at $100.00
      Then the data feed prints 100 at $100.00, and nothing else
