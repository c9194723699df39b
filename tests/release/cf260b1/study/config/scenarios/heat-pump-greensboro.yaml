# The same plants, with their hours and COP from the hourly demand on Greensboro's typical year.
extends: heat-pump-or-boiler
weather: {pvlib: 723170TYA.CSV}
heating: {heat_loss_w_per_k: 360}
