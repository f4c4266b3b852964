# The first admins. After `countersign init`, people come and go only through admin.* requests.

# Each at a different site, so that any two can meet a rule with `sites: 2`.
- {email: super1@example.org, name: Super admin 1, roles: [system-admin], site: north}
- {email: super2@example.org, name: Super admin 2, roles: [system-admin], site: south}
- {email: super3@example.org, name: Super admin 3, roles: [system-admin], site: west}

- {email: operator1@example.org, name: Operator 1, roles: [operator], site: north}
- {email: operator2@example.org, name: Operator 2, roles: [operator], site: north}
- {email: operator3@example.org, name: Operator 3, roles: [operator], site: north}
- {email: operator4@example.org, name: Operator 4, roles: [operator], site: south}
- {email: operator5@example.org, name: Operator 5, roles: [operator], site: west}

# Seven domain admins sit on the fee board.
- {email: finance1@example.org, name: Finance admin 1, roles: [finance-admin, fee-board]}
- {email: finance2@example.org, name: Finance admin 2, roles: [finance-admin, fee-board]}
- {email: finance3@example.org, name: Finance admin 3, roles: [finance-admin, fee-board]}
- {email: merchant1@example.org, name: Merchant admin 1, roles: [merchant-admin, fee-board]}
- {email: merchant2@example.org, name: Merchant admin 2, roles: [merchant-admin, fee-board]}
- {email: user-admin1@example.org, name: User admin 1, roles: [user-admin, fee-board]}
- {email: user-admin2@example.org, name: User admin 2, roles: [user-admin, fee-board]}
- {email: user-admin3@example.org, name: User admin 3, roles: [user-admin]}

- {email: resolver1@example.org, name: Resolver 1, roles: [resolver]}
- {email: resolver2@example.org, name: Resolver 2, roles: [resolver]}
- {email: support-admin1@example.org, name: Support admin 1, roles: [support-admin]}

- {email: support1@example.org, name: Support agent 1, roles: [support]}
- {email: support2@example.org, name: Support agent 2, roles: [support]}
- {email: auditor@example.org, name: Auditor, roles: [auditor]}

# A service account. Its owner answers for it, and cannot vote on what it asks for.
- {email: storefront-app@example.org, name: Storefront app, roles: [storefront-app], owner: merchant1@example.org}
