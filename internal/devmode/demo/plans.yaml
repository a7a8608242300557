# Dev mode's sample plans. Edit them and restart, or set PLANS_FILE.
default: free
meters:
  execution: Executions
  build_minute: Build minutes
  export: Exports
  transfer_byte: Bytes transferred
credit_packs:
  - { id: small, name: "5,000 executions", event_type: execution, quantity: 5000, valid_days: 365, stripe_price: price_demo_pack }
plans:
  - id: free
    name: Free
    seats: 5
    limits:
      execution: 1000
      build_minute: 500
  - id: team
    name: Team
    seats: 50
    stripe_price: [price_demo_team, price_demo_team_yearly]
    trial_days: 14
    features: [audit_export, priority_builds]
    limits:
      execution: 10000
      build_minute: 8000
      export: 500
  - id: business
    name: Business
    stripe_price: price_demo_business
    features: [audit_export, priority_builds]
    limits:
      execution: 50000
      build_minute: 40000
    overage:
      execution: price_demo_execution
  - id: enterprise
    name: Enterprise
    features: [audit_export, priority_builds, sso]
