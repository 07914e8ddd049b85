Feature: Rule 11890(e)(1), the count and the fee

  The accounts open on April 1, 2008. Member 1001 has the MPIDs AAAA, AAAB and AAAC, member 2002 has
  BBBB, and member 3003 has AAAD. To lose a complaint is to file in time on one trade in a new
  security, and have Nasdaq break nothing. F1/ABCD is the complaint in ABCD of the filing F1.

  @two-free
  Rule: Two unsuccessful complaints in a calendar month are free

    Scenario Outline: [A1.1] Losing <number> complaints in a month is free
      When AAAA loses <number> complaints
      Then member 1001 owes $0.00 in filing fees

      Examples:
        | number |
        | 0      |
        | 1      |
        | 2      |

    Scenario Outline: [A1.2] Two lost complaints on <first>, and two more at <time> on <second>
      Given AAAA loses 2 complaints at 11:59:59.999 p.m. on <first>
      When AAAA loses 2 complaints at <time> on <second>
      Then member 1001 owes $0.00 in filing fees

      Examples:
        | first             | time              | second          |
        | April 30, 2008    | 12:00:00.000 a.m. | May 1, 2008     |
        | April 30, 2008    | 12:00:00.001 a.m. | May 1, 2008     |
        | April 15, 2008    | 10:00:00.000 a.m. | April 15, 2009  |
        | December 31, 2008 | 10:00:00.000 a.m. | January 2, 2009 |

    Scenario: [A1.3] A complaint decided in the next month does not use that month's two
      Given AAAA files F1 on 1 trade in ABCD at 3:00 p.m. on April 30, 2008
      And Nasdaq breaks 0 trades of F1/ABCD at 10:00 a.m. on May 1, 2008
      When AAAA loses 2 complaints
      Then member 1001 owes $0.00 in filing fees

  @filing-fee
  Rule: Each further one in the month costs $250.00

    Background:
      Given AAAA loses 2 complaints
      And member 1001 owes no filing fee

    Scenario Outline: [A2.1] After two lost complaints, the fee for <number> more
      When AAAA loses <number> complaints
      Then member 1001 owes <fees> in filing fees

      Examples:
        | number | fees       |
        | 1      | $250.00    |
        | 2      | $500.00    |
        | 3      | $750.00    |
        | 40     | $10,000.00 |

    Scenario: [A2.2] A third lost complaint in the last instant of the month
      When AAAA loses 1 complaint at 11:59:59.999 p.m. on April 30, 2008
      Then member 1001 owes $250.00 in filing fees

    Scenario: [A2.3] A third complaint that is decided in the next month
      When AAAA files F1 on 1 trade in ABCD at 3:00 p.m. on April 30, 2008
      And Nasdaq breaks 0 trades of F1/ABCD at 10:00 a.m. on May 1, 2008
      Then member 1001 owes $250.00 in filing fees

    Scenario: [A2.4] A month without complaints saves none for later
      When AAAA loses 3 complaints on June 2, 2008
      Then member 1001 owes a filing fee

  @unsuccessful
  Rule: A complaint is unsuccessful when none of its trades is broken

    Scenario Outline: [A3.1] A third complaint, with <broken> of 3 trades broken
      Given AAAA loses 2 complaints
      When AAAA files F1 on 3 trades in ABCD
      And Nasdaq breaks <broken> trades of F1/ABCD
      Then member 1001 owes <a or no> filing fee

      Examples:
        | broken | a or no |
        | 0      | a       |
        | 1      | no      |
        | 2      | no      |

    Scenario: [A3.2] A successful complaint does not use up a free one
      Given AAAA files F1 on 1 trade in ABCD
      And Nasdaq breaks 1 trade of F1/ABCD
      When AAAA loses 2 complaints
      Then member 1001 owes no filing fee

  @per-security
  Rule: Each security is a separate complaint

    Scenario: [A4.1] One filing on three securities is three complaints
      When AAAA files F1 on 1 trade in ABCD, 1 trade in EFGH, 1 trade in IJKL
      And Nasdaq breaks 0 trades of F1/ABCD
      And Nasdaq breaks 0 trades of F1/EFGH
      And Nasdaq breaks 0 trades of F1/IJKL
      Then member 1001 owes a filing fee

    Scenario: [A4.2] One filing on ten trades in two securities is two complaints
      When AAAA files F1 on 5 trades in ABCD, 5 trades in EFGH
      And Nasdaq breaks 0 trades of F1/ABCD
      And Nasdaq breaks 0 trades of F1/EFGH
      Then member 1001 owes no filing fee

    Scenario: [A4.3] Three filings in one security are three complaints
      When AAAA files F1 on 1 trade in ABCD
      And Nasdaq breaks 0 trades of F1/ABCD
      And AAAA files F2 on 1 trade in ABCD
      And Nasdaq breaks 0 trades of F2/ABCD
      And AAAA files F3 on 1 trade in ABCD
      And Nasdaq breaks 0 trades of F3/ABCD
      Then member 1001 owes a filing fee

  @separate-outcomes
  Rule: In a filing on several securities, each has its own outcome

    Scenario Outline: [A5.1] After losing <lost> complaints, a filing that succeeds in <won> and fails in <failed>
      Given AAAA loses <lost> complaints
      When AAAA files F1 on 1 trade in ABCD, 1 trade in EFGH
      And Nasdaq breaks 1 trade of F1/<won>
      And Nasdaq breaks 0 trades of F1/<failed>
      Then member 1001 owes <a or no> filing fee

      Examples:
        | lost | won  | failed | a or no |
        | 1    | ABCD | EFGH   | no      |
        | 2    | ABCD | EFGH   | a       |
        | 2    | EFGH | ABCD   | a       |

  @negotiated
  Rule: A negotiated remedy counts as a break if the prices meet the thresholds

    Scenario Outline: [A6.1] A third complaint ends in <remedy> at prices that <meet> the thresholds
      Given AAAA loses 2 complaints
      When AAAA files F1 on 1 trade in ABCD
      And Nasdaq negotiates <remedy> in F1/ABCD at prices that <meet> the thresholds
      Then member 1001 owes <a or no> filing fee

      Examples:
        | remedy            | meet        | a or no |
        | an adjustment     | meet        | no      |
        | a voluntary break | meet        | no      |
        | an adjustment     | do not meet | a       |
        | a voluntary break | do not meet | a       |

  @member
  Rule: Each CRD number is a member of its own

    Scenario Outline: [A7.1] Two complaints each by AAAA and by <mpid> of member <crd>
      Given AAAA loses 2 complaints
      When <mpid> loses 2 complaints
      Then member <crd> owes no filing fee
      And member 1001 owes no filing fee

      Examples:
        | mpid | crd  |
        | BBBB | 2002 |
        | AAAD | 3003 |

    Scenario: [A7.2] The fee falls on the CRD number of the MPID that filed
      Given the accounts open on April 1, 2008 with members 1001 (BBBB), 2002 (AAAA)
      When AAAA loses 3 complaints
      Then member 2002 owes a filing fee
      And member 1001 owes no filing fee

  @mpids
  Rule: All of a member's MPIDs count together

    Scenario: [A8.1] One complaint under each of three MPIDs
      When AAAA loses 1 complaint
      And AAAB loses 1 complaint
      And AAAC loses 1 complaint
      Then member 1001 owes a filing fee

    Scenario: [A8.2] Two complaints under one MPID and a third under another
      Given the accounts open on April 1, 2008 with members 1001 (AAAA QRST)
      When QRST loses 2 complaints
      And AAAA loses 1 complaint
      Then member 1001 owes a filing fee
