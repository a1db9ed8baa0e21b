# Fünf Schritte
een
u w
