AWSTemplateFormatVersion: 2010-09-09
Description: >-
  A bucket for receipts,
  and a queue that hears of them
Parameters:
  Stage:
    Type: String
    Default: test
    AllowedValues: [test, live]
  Account:
    Type: String
    Default: 012345678901
Conditions:
  IsLive: !Equals [!Ref Stage, live]
Resources:
  Receipts:
    Type: AWS::S3::Bucket
    Properties:
      BucketName: !Sub receipts-${Stage}-${AWS::Region}
  Arrivals:
    Type: AWS::SQS::Queue
    Condition: IsLive
    Properties:
      DelaySeconds: !If [IsLive, 5, !Ref 'AWS::NoValue']
      Zone: !Select
        - 0
        - !GetAZs ''
      Script:
        Fn::Base64: !Sub |
          echo ${Stage}
Outputs:
  Queue:
    Value: !GetAtt Arrivals.Arn
