default_config:
homeassistant:
  name: Cottage
  latitude: !secret latitude
  packages: !include_dir_named packages
automation: !include automations.yaml
automation kitchen: !include kitchen.yaml
