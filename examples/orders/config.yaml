shop_name: Harbour Tea
time_zone: Europe/Berlin
port: 3000
page_size: 20
max_body_bytes: 2000000
