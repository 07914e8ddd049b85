Feature: Rule 11890(e)(2), appeal fees

  AAAA and AAAB are MPIDs of member 1001, and BBBB is that of member 2002. F1/ABCD is the
  complaint in ABCD of the filing F1.

  @appeal-fee
  Rule: The party that appeals pays $500.00 if the decision is upheld

    Scenario Outline: [C1.1] The MORC <rules> the decision on appeal by <appellant>
      Given AAAA files F1 on 1 trade in ABCD
      And Nasdaq breaks <broken> trades of F1/ABCD
      When the MORC <rules> the decision in F1/ABCD on appeal by <appellant>
      Then member 1001 owes <complainant> in appeal fees
      And member 2002 owes <other party> in appeal fees

      Examples:
        | broken | appellant | rules    | complainant | other party |
        | 0      | AAAA      | upholds  | $500.00     | $0.00       |
        | 0      | AAAA      | reverses | $0.00       | $0.00       |
        | 1      | BBBB      | upholds  | $0.00       | $500.00     |
        | 1      | BBBB      | reverses | $0.00       | $0.00       |

    Scenario: [C1.2] Each lost appeal costs $500.00, however many trades it covers
      Given AAAA files F1 on 4 trades in ABCD
      And Nasdaq breaks 0 trades of F1/ABCD
      And AAAB files F2 on 1 trade in EFGH
      And Nasdaq breaks 0 trades of F2/EFGH
      When the MORC upholds the decision in F1/ABCD on appeal by AAAA
      And the MORC upholds the decision in F2/EFGH on appeal by AAAB
      Then member 1001 owes $1,000.00 in appeal fees

    Scenario: [C1.3] A filing fee does not reduce the appeal fee
      Given AAAA loses 2 complaints
      And AAAA files F1 on 1 trade in ABCD
      And Nasdaq breaks 0 trades of F1/ABCD
      And member 1001 owes $0.00 in appeal fees
      When the MORC upholds the decision in F1/ABCD on appeal by AAAA
      Then member 1001 owes $500.00 in appeal fees

    Scenario: [C1.4] Without an appeal there is no appeal fee
      When AAAA loses 3 complaints
      Then member 1001 owes $0.00 in appeal fees
