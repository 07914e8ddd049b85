Feature: Rule 11890(e)(1), the four exemptions

  AAAA is an MPID of member 1001, which has used its two free complaints, so one more that counts
  brings a fee. BBBB is that of member 2002. F1/ABCD is the complaint in ABCD of the filing F1.

  Background:
    Given AAAA loses 2 complaints
    And member 1001 owes no filing fee

  @successful
  Rule: (A) No fee if the final decision breaks at least one trade

    Scenario: [B1.1] The officer breaks the trade
      When AAAA files F1 on 1 trade in ABCD
      And Nasdaq breaks 1 trade of F1/ABCD
      Then member 1001 owes no filing fee

    Scenario Outline: [B1.2] The officer breaks <broken> of 1 trade, and the MORC <rules> the decision
      When AAAA files F1 on 1 trade in ABCD
      And Nasdaq breaks <broken> trades of F1/ABCD
      And the kit requests statements
      And the MORC <rules> the decision in F1/ABCD on appeal by <appellant>
      Then member 1001 owes <a or no> filing fee

      Examples:
        | broken | rules    | appellant | a or no |
        | 0      | reverses | AAAA      | no      |
        | 0      | upholds  | AAAA      | a       |
        | 1      | upholds  | BBBB      | no      |
        | 1      | reverses | BBBB      | a       |

    Scenario: [B1.3] A success on appeal gives back a free complaint
      Given AAAA files F1 on 1 trade in ABCD on May 1, 2008
      And Nasdaq breaks 0 trades of F1/ABCD
      And AAAA loses 2 complaints
      And member 1001 owes a filing fee
      When the MORC reverses the decision in F1/ABCD on appeal by AAAA
      Then member 1001 owes no filing fee

    Scenario: [B1.4] The appeal succeeds in the next month
      Given AAAA files F1 on 1 trade in ABCD at 3:00 p.m. on April 30, 2008
      And Nasdaq breaks 0 trades of F1/ABCD
      When the MORC reverses the decision in F1/ABCD on appeal by AAAA on May 1, 2008
      Then member 1001 owes no filing fee

  @untimely
  Rule: (B) No fee if the complaint was not timely filed

    Scenario: [B2.1] A late complaint is turned down
      When AAAA files F1 late on 1 trade in ABCD
      And Nasdaq breaks 0 trades of F1/ABCD
      Then member 1001 owes no filing fee

    Scenario: [B2.2] A late complaint is never taken up
      When AAAA files F1 late on 1 trade in ABCD
      Then member 1001 owes no filing fee

  @withdrawn
  Rule: (C) No fee if it is withdrawn within five minutes and before substantial work

    Scenario Outline: [B3.1] Filed at 10:00:30 a.m. and withdrawn at <time>
      When AAAA files F1 on 1 trade in ABCD at 10:00:30 a.m.
      And the member withdraws F1/ABCD at <time>
      Then member 1001 owes <a or no> filing fee

      Examples:
        | time              | a or no |
        | 10:00:30.000 a.m. | no      |
        | 10:05:29.999 a.m. | no      |
        | 10:05:30.000 a.m. | no      |
        | 10:05:30.001 a.m. | a       |
        | 11:01:00.000 a.m. | a       |

    Scenario: [B3.2] Withdrawn within five minutes, but after substantial work
      When AAAA files F1 on 1 trade in ABCD at 10:00 a.m.
      And Nasdaq performs substantial work on F1/ABCD at 10:01 a.m.
      And the member withdraws F1/ABCD at 10:02 a.m.
      Then member 1001 owes a filing fee

    Scenario: [B3.3] Work on another complaint does not matter
      When AAAA files F1 on 1 trade in ABCD at 10:00 a.m.
      And AAAA files F2 on 1 trade in EFGH
      And Nasdaq performs substantial work on F2/EFGH
      And the member withdraws F1/ABCD at 10:02 a.m.
      And Nasdaq breaks 1 trade of F2/EFGH
      Then member 1001 owes no filing fee

  @own-motion
  Rule: (D) No fee if Nasdaq adjudicates on its own motion

    Scenario: [B4.1] Nasdaq takes the matter up itself and breaks nothing
      When AAAA files F1 on 1 trade in ABCD
      And Nasdaq breaks 0 trades of F1/ABCD on its own motion
      Then member 1001 owes no filing fee
