Feature: Rule 6300(c), cancellation of the cross

  @withdrawal
  Rule: The cross is cancelled if the issuer withdraws before 4:45 p.m.

    Scenario Outline: [X1.1] A withdrawal at <time> is <answer>
      Given the Current Reference Price is $10.00
      When the issuer tries to withdraw at <time>
      Then it is <answer>
      And <outcome>

      Examples:
        | time             | answer   | outcome            |
        | 11:00:00 a.m.    | accepted | nothing executes   |
        | 4:00:00.001 p.m. | accepted | nothing executes   |
        | 4:44:59.999 p.m. | accepted | nothing executes   |
        | 4:45:00.000 p.m. | refused  | the cross executes |
        | 4:45:00.001 p.m. | refused  | the cross executes |
        | 4:59:30 p.m.     | refused  | the cross executes |
        | 5:00:30 p.m.     | refused  | the cross executes |

    Scenario: [X1.2] Later orders do not revive a withdrawn cross
      When the issuer tries to withdraw at 8:30 a.m.
      Then it is accepted
      When the authorized member AGNT tries to offer 100
      And MBRA tries to bid for 100 at $10.00
      Then nothing executes

    Scenario: [X1.3] The end of a halt does not revive a withdrawn cross
      Given the Current Reference Price is $10.00
      And the issuer's stock ACME is halted at 2:00 p.m.
      When the issuer tries to withdraw at 2:30 p.m.
      Then it is accepted
      When ACME resumes at 3:00 p.m.
      Then nothing executes

    Scenario: [X1.4] An extension does not reopen withdrawal
      Given the cross has been extended 1 time
      When the issuer tries to withdraw at 5:00:30 p.m.
      Then it is refused
      And the cross executes

    Scenario Outline: [X1.5] In daylight saving time a withdrawal at <time> is <answer>
      Given an EVI Cross is scheduled for July 15, 2009
      And the issuer pays the fee
      And the Current Reference Price is $10.00
      When the issuer tries to withdraw at <time>
      Then it is <answer>

      Examples:
        | time             | answer   |
        | 4:44:59.999 p.m. | accepted |
        | 4:45:00.000 p.m. | refused  |

  @halt
  Rule: The cross is cancelled if the issuer's common stock is halted at 4:45 p.m.

    Scenario Outline: [X2.1] A halt that begins at <halted> and is never lifted
      Given the Current Reference Price is $10.00
      When the issuer's stock ACME is halted at <halted>
      Then <outcome>

      Examples:
        | halted           | outcome            |
        | 11:00:00 a.m.    | nothing executes   |
        | 4:44:59.999 p.m. | nothing executes   |
        | 4:45:00.001 p.m. | the cross executes |
        | 4:59:59 p.m.     | the cross executes |

    Scenario Outline: [X2.2] A halt from <halted> to <resumed>
      Given the Current Reference Price is $10.00
      When the issuer's stock ACME is halted at <halted>
      And ACME resumes at <resumed>
      Then <outcome>

      Examples:
        | halted           | resumed          | outcome            |
        | 11:00:00 a.m.    | 11:30:00 a.m.    | the cross executes |
        | 4:30:00 p.m.     | 4:44:59.999 p.m. | the cross executes |
        | 4:44:59.999 p.m. | 4:45:00.001 p.m. | nothing executes   |
        | 4:30:00 p.m.     | 4:55:00 p.m.     | nothing executes   |
        | 4:46:00 p.m.     | 4:50:00 p.m.     | the cross executes |

    Scenario: [X2.3] A halt from before order entry began
      Given the issuer's stock ACME is halted at 7:45 a.m.
      When the authorized member AGNT tries to offer 100
      And MBRA tries to bid for 100 at $10.00
      Then nothing executes

    Scenario Outline: [X2.4] Halted, then <second>, then <third>
      Given the Current Reference Price is $10.00
      When the issuer's stock ACME is halted at 2:00 p.m.
      And ACME <second> at 3:00 p.m.
      And ACME <third> at 4:30 p.m.
      Then <outcome>

      Examples:
        | second    | third     | outcome            |
        | resumes   | is halted | nothing executes   |
        | is halted | resumes   | the cross executes |
        | resumes   | resumes   | the cross executes |

    Scenario Outline: [X2.5] A halt in another stock, <stock>, does not cancel
      Given an EVI Cross is scheduled for December 3, 2008 in EVIA, with issuer ACME-CORP, stock ACME and authorized member AGNT
      And the issuer pays the fee
      And the Current Reference Price is $10.00
      When <stock> is halted at 4:30 p.m.
      Then the cross executes

      Examples:
        | stock |
        | OTHR  |
        | ACMEW |

    Scenario Outline: [X2.6] The halt stands when another stock <news>
      Given the Current Reference Price is $10.00
      When the issuer's stock ACME is halted at 4:30 p.m.
      And OTHR <news> at 4:35 p.m.
      Then nothing executes

      Examples:
        | news      |
        | resumes   |
        | is halted |

    Scenario: [X2.7] A halt in an extension does not cancel
      Given the cross has been extended 1 time
      When the issuer's stock ACME is halted at 5:00:30 p.m.
      Then the cross executes

    Scenario: [X2.8] Later orders do not revive a cross cancelled by a halt
      Given the Current Reference Price is $100.00, since 100 are offered and MB1 bids for them all as B1
      When the issuer's stock ACME is halted at 4:40 p.m.
      And ACME resumes at 4:50 p.m.
      And MBRB tries to bid for 100 at $105.00 at 4:59:30 p.m.
      Then nothing executes

    Scenario Outline: [X2.9] In July, for the issuer of BOLT, <stock> is halted at <halted>
      Given an EVI Cross is scheduled for July 15, 2009 in EVIB, with issuer BOLT-INC, stock BOLT and authorized member BRKR
      And the issuer pays the fee
      And the Current Reference Price is $10.00
      When <stock> is halted at <halted>
      Then <outcome>

      Examples:
        | stock | halted           | outcome            |
        | BOLT  | 4:44:59.999 p.m. | nothing executes   |
        | BOLT  | 4:45:00.001 p.m. | the cross executes |
        | ACME  | 4:30:00 p.m.     | the cross executes |

    Scenario: [X2.10] A halt after 4:45 p.m. does not cancel a cross that is then extended
      Given the Current Reference Price is $100.00
      When the issuer's stock ACME is halted at 4:50 p.m.
      And a buy order moves it to $102.00 at 4:59:30 p.m.
      Then the cross executes

    Scenario Outline: [X2.11] The issuer's stock is <stock>, and <halted> is halted
      Given an EVI Cross is scheduled for December 3, 2008 in EVIA, with issuer ACME-CORP, stock <stock> and authorized member AGNT
      And the issuer pays the fee
      And the Current Reference Price is $10.00
      When <halted> is halted at 4:30 p.m.
      Then <outcome>

      Examples: Classes of shares
        | stock  | halted | outcome            |
        | ACME.A | ACME.A | nothing executes   |
        | ACME.A | ACME.B | the cross executes |
        | ACME.A | ACME   | the cross executes |
        | ACME   | ACME-B | the cross executes |

    Scenario: [X2.12] The halt stands when another class of shares resumes
      Given an EVI Cross is scheduled for December 3, 2008 in EVIA, with issuer ACME-CORP, stock ACME.A and authorized member AGNT
      And the issuer pays the fee
      And the Current Reference Price is $10.00
      When ACME.A is halted at 4:30 p.m.
      And ACME.B is halted at 4:31 p.m.
      And ACME.B resumes at 4:35 p.m.
      Then nothing executes

    Scenario Outline: [X2.13] After many halts that were lifted, the stock <news> at 4:30 p.m.
      Given the Current Reference Price is $10.00
      When the issuer's stock ACME is halted and resumes, 70 times over
      And ACME <news> at 4:30 p.m.
      Then <outcome>

      Examples:
        | news      | outcome            |
        | resumes   | the cross executes |
        | is halted | nothing executes   |

    Scenario: [X2.14] A halt that begins just after 4:45 p.m. does not cancel as the clock creeps on
      Given the Current Reference Price is $10.00
      When the clock is set to 4:45:00 p.m., 3 times over
      And the issuer's stock ACME is halted at 4:45:00.001 p.m.
      And the clock ticks every 250 milliseconds from 4:45:00.250 p.m. to 4:45:02 p.m.
      Then the cross executes

    Scenario Outline: [X2.15] Resumed at 4:40 p.m., halted at <halted>, and then it <news> in the same instant
      Given the Current Reference Price is $10.00
      When the issuer's stock ACME is halted at 4:30 p.m.
      And ACME resumes at 4:40 p.m.
      And ACME is halted at <halted>
      And ACME <news> at <halted>
      Then <outcome>

      Examples:
        | halted    | news      | outcome            |
        | 4:40 p.m. | is halted | nothing executes   |
        | 4:42 p.m. | resumes   | the cross executes |

    Scenario: [X2.16] A second halt, soon after the first was lifted, stands
      Given the Current Reference Price is $10.00
      When the issuer's stock ACME is halted at 2:00 p.m.
      And ACME resumes at 2:10 p.m.
      And ACME is halted at 2:10:30 p.m.
      Then nothing executes
