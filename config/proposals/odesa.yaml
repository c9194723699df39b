firm:
  name: An example installer
  contact: [office@example.com]
client: A house in Odesa
date: 2026-03-02
valid_until: 2026-03-31
offers: {odesa-backup: Backup, odesa-panels: Panels, odesa-hybrid: Panels and battery}
recommend: odesa-hybrid
also_in: USD
