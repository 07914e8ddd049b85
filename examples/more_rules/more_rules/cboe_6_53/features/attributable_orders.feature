Feature: Rule 6.53, attributable orders

  Background:
    Given a new day with attributable orders available in AUCTION and BOOK

  @attribution
  Rule: An attributable order is displayed with its firm's ID

    Scenario: [A1] Each order shows the ID of its own firm, wherever the type is available
      Given MBRA establishes the Firm ID "ALFA"
      And MBRB establishes the Firm ID "BETA"
      When MBRA tries to enter attributable order O1 in AUCTION
      And MBRB tries to enter attributable order O2 in BOOK
      Then O1 is displayed with the Firm ID "ALFA"
      And O2 is displayed with the Firm ID "BETA"

  @voluntary
  Rule: No other order shows a Firm ID

    Scenario: [V1] Having a Firm ID does not display it
      Given MBRA establishes the Firm ID "ALFA"
      When MBRA enters ordinary order O1 in AUCTION
      Then no Firm ID is displayed on O1

    Scenario: [V2] The choice is made order by order
      Given MBRA establishes the Firm ID "ALFA"
      When MBRA enters ordinary order O1 in BOOK
      And MBRA enters attributable order O2 in BOOK
      And MBRA enters ordinary order O3 in BOOK
      Then no Firm ID is displayed on O1
      And no Firm ID is displayed on O3

  @id-form
  Rule: A Firm ID is 1 to 4 letters or digits

    Scenario Outline: [F1] The Firm ID <id> is <answer>
      When MBRA tries to establish the Firm ID <id>
      Then it is <answer>

      Examples:
        | id      | answer   |
        | "A"     | accepted |
        | "ALFA"  | accepted |
        | "0427"  | accepted |
        | "A1B"   | accepted |
        | ""      | refused  |
        | "ALPHA" | refused  |
        | "A_B"   | refused  |
        | "A B"   | refused  |

  @id-unique
  Rule: No two firms have the same Firm ID

    Scenario Outline: [U1] With "ALFA" taken, another firm's <id> is <answer>
      Given MBRA establishes the Firm ID "ALFA"
      When MBRB tries to establish the Firm ID <id>
      Then it is <answer>

      Examples:
        | id     | answer   |
        | "ALFA" | refused  |
        | "ALFB" | accepted |
