shop_name: Harbour Tea
port: 3000
page_size: 20
max_body_bytes: 2000000
