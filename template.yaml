AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: occwatch reads OCC's contract adjustment memos and alerts clearing desks.

Parameters:
  EmailTo:
    Description: Addresses, between commas, that get every alert and the digest.
    Type: String
    Default: ""
  EmailFrom:
    Description: The bare address that mail comes from, at a domain verified in SES. If empty, a message's first recipient.
    Type: String
    Default: ""
    AllowedPattern: "([^@\\s<>]+@[^@\\s<>]+)?"
  AlarmEmail:
    Description: The address that hears of alarms.
    Type: String
    Default: ""
  Slack:
    Description: Post to the webhook whose address is in the SecureString /STACK/slack-webhook.
    Type: String
    Default: "off"
    AllowedValues: ["on", "off"]
  SlackCommand:
    Description: Answer the slash command whose signing secret is in /STACK/slack-signing-secret.
    Type: String
    Default: "off"
    AllowedValues: ["on", "off"]
  PublicUrl:
    Description: Serve the pages, the API and the Slack command at a public address that asks for tokens.
    Type: String
    Default: "on"
    AllowedValues: ["on", "off"]
  SesRate:
    Description: How many recipients a second SES takes from this account. Its sandbox takes 1.
    Type: Number
    Default: 1
    MinValue: 1
  Smtp:
    Description: Send mail through the server in /STACK/smtp-url, and not through SES.
    Type: String
    Default: "off"
    AllowedValues: ["on", "off"]
  InboundAddress:
    Description: An address at which SES receives memos by mail.
    Type: String
    Default: ""
  MailSenders:
    Description: Addresses and @domains, between commas, whose mail is taken in.
    Type: String
    Default: ""
  Fetch:
    Description: Ask OCC's site for memos. When off, they come only by upload, drop or mail.
    Type: String
    Default: "on"
    AllowedValues: ["on", "off"]
  SecondPerson:
    Description: Whether a correction waits until someone other than its author approves it.
    Type: String
    Default: "off"
    AllowedValues: ["on", "off"]
  OidcIssuer:
    Description: An OpenID Connect provider, for single sign-on. The client's secret goes in /STACK/oidc-client-secret.
    Type: String
    Default: ""
  OidcClientId:
    Description: The ID under which that provider knows occwatch.
    Type: String
    Default: ""
  SiteUrl:
    Description: A mirror of OCC's memo site. If empty, OCC's own.
    Type: String
    Default: ""
  ReportsUrl:
    Description: A mirror of OCC's reports site. If empty, OCC's own.
    Type: String
    Default: ""
  ReprintsUrl:
    Description: An exchange's page of alerts, for its reprints of OCC's memos. Check its terms of use first. If empty, none is asked.
    Type: String
    Default: ""

Rules:
  SlackCommandNeedsTheUrl:
    RuleCondition: !Equals [!Ref SlackCommand, "on"]
    Assertions:
      - Assert: !Equals [!Ref PublicUrl, "on"]
        AssertDescription: Slack can reach its command only when PublicUrl is on.
  SingleSignOnNeedsBothHalves:
    Assertions:
      - Assert: !Or
          - !And [!Equals [!Ref OidcIssuer, ""], !Equals [!Ref OidcClientId, ""]]
          - !And [!Not [!Equals [!Ref OidcIssuer, ""]], !Not [!Equals [!Ref OidcClientId, ""]]]
        AssertDescription: Give both OidcIssuer and OidcClientId, or neither.

Conditions:
  HasEmailFrom: !Not [!Equals [!Ref EmailFrom, ""]]
  HasAlarmEmail: !Not [!Equals [!Ref AlarmEmail, ""]]
  HasSlack: !Equals [!Ref Slack, "on"]
  HasSlackCommand: !Equals [!Ref SlackCommand, "on"]
  HasOidc: !Not [!Equals [!Ref OidcIssuer, ""]]
  HasSmtp: !Equals [!Ref Smtp, "on"]
  UsesSes: !Equals [!Ref Smtp, "off"]
  HasPublicUrl: !Equals [!Ref PublicUrl, "on"]
  ReceivesMail: !Not [!Equals [!Ref InboundAddress, ""]]

Globals:
  Function:
    CodeUri: .
    Runtime: python3.13
    Architectures: [arm64]
    MemorySize: 1024
    Timeout: 300
    Environment:
      Variables:
        POWERTOOLS_SERVICE_NAME: !Ref AWS::StackName
        OCCWATCH_TABLE: !Ref Table
        OCCWATCH_DELIVER_FUNCTION: !Sub ${AWS::StackName}-deliver
        OCCWATCH_EMAIL_TO: !Ref EmailTo
        OCCWATCH_EMAIL_FROM: !Ref EmailFrom
        OCCWATCH_SLACK_WEBHOOK: !If [HasSlack, !Sub "ssm:/${AWS::StackName}/slack-webhook", ""]
        OCCWATCH_SLACK_SIGNING_SECRET:
          !If [HasSlackCommand, !Sub "ssm:/${AWS::StackName}/slack-signing-secret", ""]
        OCCWATCH_SMTP_URL: !If [HasSmtp, !Sub "ssm:/${AWS::StackName}/smtp-url", ""]
        OCCWATCH_SES_RATE: !Ref SesRate
        OCCWATCH_SES_CONFIGURATION_SET: !If [UsesSes, !Ref MailConfiguration, ""]
        OCCWATCH_MAIL_SENDERS: !Ref MailSenders
        OCCWATCH_FETCH: !Ref Fetch
        OCCWATCH_SECOND_PERSON: !Ref SecondPerson
        OCCWATCH_DESK_SECRETS: !Sub ssm:/${AWS::StackName}/desks/
        OCCWATCH_OIDC_ISSUER: !Ref OidcIssuer
        OCCWATCH_OIDC_CLIENT_ID: !Ref OidcClientId
        OCCWATCH_OIDC_CLIENT_SECRET: !If [HasOidc, !Sub "ssm:/${AWS::StackName}/oidc-client-secret", ""]
        OCCWATCH_SITE_URL: !Ref SiteUrl
        OCCWATCH_REPORTS_URL: !Ref ReportsUrl
        OCCWATCH_REPRINTS_URL: !Ref ReprintsUrl

Resources:
  # Storage

  Table:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: Retain
    UpdateReplacePolicy: Retain
    Properties:
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions:
        - {AttributeName: pk, AttributeType: S}
        - {AttributeName: sk, AttributeType: S}
      KeySchema:
        - {AttributeName: pk, KeyType: HASH}
        - {AttributeName: sk, KeyType: RANGE}
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}

  Bucket:
    Type: AWS::S3::Bucket
    DeletionPolicy: Retain
    UpdateReplacePolicy: Retain
    Properties:
      VersioningConfiguration: {Status: Enabled}
      PublicAccessBlockConfiguration:
        BlockPublicAcls: true
        BlockPublicPolicy: true
        IgnorePublicAcls: true
        RestrictPublicBuckets: true
      LifecycleConfiguration:
        Rules:
          # What is taken in is copied to archive/, which is kept for ever.
          - Id: EmptyTheInbox
            Status: Enabled
            Prefix: inbox/
            ExpirationInDays: 90
            NoncurrentVersionExpiration: {NoncurrentDays: 7}
            AbortIncompleteMultipartUpload: {DaysAfterInitiation: 7}

  BucketPolicy:
    Type: AWS::S3::BucketPolicy
    Properties:
      Bucket: !Ref Bucket
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Deny
            Principal: "*"
            Action: s3:*
            Resource: [!GetAtt Bucket.Arn, !Sub "${Bucket.Arn}/*"]
            Condition:
              Bool: {aws:SecureTransport: "false"}
          - !If
            - ReceivesMail
            - Effect: Allow
              Principal: {Service: ses.amazonaws.com}
              Action: s3:PutObject
              Resource: !Sub ${Bucket.Arn}/inbox/mail/*
              Condition:
                StringEquals: {aws:SourceAccount: !Ref AWS::AccountId}
            - !Ref AWS::NoValue

  # Permissions

  # The bucket names the intake function, so that function can name nothing that names the bucket.
  # Its policies attach themselves to its role instead, and it learns the bucket from each event.
  StorePolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      Roles: [!Ref IntakeFunctionRole]
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [dynamodb:GetItem, dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:DeleteItem]
            Resource: !GetAtt Table.Arn
          - Effect: Allow
            Action: [s3:GetObject, s3:PutObject]
            Resource: !Sub ${Bucket.Arn}/archive/*

  InboxPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      Roles: [!Ref IntakeFunctionRole]
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [s3:GetObject, s3:GetObjectVersion]
            Resource: !Sub ${Bucket.Arn}/inbox/*

  # By name, since that function names the pages' address, and a reference back would make a circle.
  WakePolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      Roles: [!Ref IntakeFunctionRole]
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: lambda:InvokeFunction
            Resource: !Sub arn:${AWS::Partition}:lambda:${AWS::Region}:${AWS::AccountId}:function:${AWS::StackName}-deliver

  SendPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [ses:SendEmail, ses:SendRawEmail]
            # In its sandbox SES checks the recipients' identities too, and a desks file can add any.
            # So the limit is on the sender.
            Resource: "*"
            Condition: !If
              - HasEmailFrom
              - StringEqualsIfExists: {ses:FromAddress: !Ref EmailFrom}
              - !Ref AWS::NoValue
          - Effect: Allow
            Action: ssm:GetParameter
            Resource: !Sub arn:${AWS::Partition}:ssm:${AWS::Region}:${AWS::AccountId}:parameter/${AWS::StackName}/*
          - Effect: Deny
            Action: ssm:GetParameter
            Resource:
              - !Sub arn:${AWS::Partition}:ssm:${AWS::Region}:${AWS::AccountId}:parameter/${AWS::StackName}/slack-signing-secret
              - !Sub arn:${AWS::Partition}:ssm:${AWS::Region}:${AWS::AccountId}:parameter/${AWS::StackName}/oidc-client-secret

  # Functions

  PollFunction:  # `occwatch --stack` finds its settings under this name
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile}
    Properties:
      Handler: functions.poll.app.handler
      LoggingConfig: {LogGroup: !Ref PollLogs}
      Policies: [!Ref StorePolicy, !Ref SendPolicy]
      Environment:
        Variables:
          OCCWATCH_BUCKET: !Ref Bucket
          OCCWATCH_PAGES_URL: !If [HasPublicUrl, !GetAtt LookupFunctionUrl.FunctionUrl, ""]
      Events:
        Weekdays:
          Type: ScheduleV2
          Properties:
            ScheduleExpression: cron(0/2 * ? * MON-FRI *)
            ScheduleExpressionTimezone: America/New_York
            Name: !Sub ${AWS::StackName}-poll-weekdays
        Weekends:
          Type: ScheduleV2
          Properties:
            ScheduleExpression: cron(0/30 * ? * SAT,SUN *)
            ScheduleExpressionTimezone: America/New_York
            Name: !Sub ${AWS::StackName}-poll-weekends
        ClocksGoBack:  # a schedule in New York's time skips the hour that comes twice
          Type: ScheduleV2
          Properties:
            ScheduleExpression: cron(15/30 5,6 ? 11 SUN *)
            ScheduleExpressionTimezone: UTC
            Name: !Sub ${AWS::StackName}-poll-november

  DigestFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile}
    Properties:
      Handler: functions.digest.app.handler
      LoggingConfig: {LogGroup: !Ref DigestLogs}
      Policies: [!Ref StorePolicy, !Ref SendPolicy]
      Environment:
        Variables:
          OCCWATCH_BUCKET: !Ref Bucket
          OCCWATCH_PAGES_URL: !If [HasPublicUrl, !GetAtt LookupFunctionUrl.FunctionUrl, ""]
      Events:
        Mornings:
          Type: ScheduleV2
          Properties:
            ScheduleExpression: cron(30 6 ? * MON-FRI *)
            ScheduleExpressionTimezone: America/New_York
            Name: !Sub ${AWS::StackName}-digest

  DeliverFunction:  # woken by the functions below, which may not send
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile}
    Properties:
      FunctionName: !Sub ${AWS::StackName}-deliver
      Handler: functions.deliver.app.handler
      LoggingConfig: {LogGroup: !Ref DeliverLogs}
      Policies: [!Ref StorePolicy, !Ref SendPolicy]
      Environment:
        Variables:
          OCCWATCH_BUCKET: !Ref Bucket
          OCCWATCH_PAGES_URL: !If [HasPublicUrl, !GetAtt LookupFunctionUrl.FunctionUrl, ""]

  IntakeFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile}
    Properties:
      Handler: functions.intake.app.handler
      LoggingConfig: {LogGroup: !Ref IntakeLogs}
      MemorySize: 2048  # a ZIP of 200 MB is held whole
      Timeout: 900
      Events:
        Drop:
          Type: S3
          Properties:
            Bucket: !Ref Bucket
            Events: s3:ObjectCreated:*
            Filter:
              S3Key:
                Rules: [{Name: prefix, Value: inbox/}]

  BounceFunction:
    Type: AWS::Serverless::Function
    Condition: UsesSes
    Metadata: {BuildMethod: makefile}
    Properties:
      Handler: functions.bounce.app.handler
      LoggingConfig: {LogGroup: !Ref BounceLogs}
      Timeout: 60
      Policies: [!Ref StorePolicy, !Ref WakePolicy]
      DeadLetterQueue: {Type: SNS, TargetArn: !Ref AlarmTopic}  # a bounce that it cannot record is still told
      Environment:
        Variables:
          OCCWATCH_BUCKET: !Ref Bucket
      Events:
        Bounces:
          Type: SNS
          Properties: {Topic: !Ref BounceTopic}

  LookupFunction:
    Type: AWS::Serverless::Function
    Condition: HasPublicUrl
    Metadata: {BuildMethod: makefile}
    Properties:
      Handler: functions.lookup.app.handler
      LoggingConfig: {LogGroup: !Ref LookupLogs}
      MemorySize: 1769  # one whole CPU, since Slack allows a cold start 3 seconds
      Timeout: 60
      FunctionUrlConfig: {AuthType: NONE}  # the application asks for its own tokens
      Policies:
        - !Ref StorePolicy
        - !Ref WakePolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Action: ssm:GetParameter
              Resource:
                - !Sub arn:${AWS::Partition}:ssm:${AWS::Region}:${AWS::AccountId}:parameter/${AWS::StackName}/slack-signing-secret
                - !Sub arn:${AWS::Partition}:ssm:${AWS::Region}:${AWS::AccountId}:parameter/${AWS::StackName}/oidc-client-secret
      Environment:
        Variables:
          OCCWATCH_BUCKET: !Ref Bucket
      Events:
        KeepWarm:
          Type: ScheduleV2
          Properties:
            ScheduleExpression: rate(5 minutes)
            State: !If [HasSlackCommand, ENABLED, DISABLED]
            Input: '{"warm": true}'
            Name: !Sub ${AWS::StackName}-keep-warm

  PollLogs:
    Type: AWS::Logs::LogGroup
    Properties: {RetentionInDays: 90}

  DigestLogs:
    Type: AWS::Logs::LogGroup
    Properties: {RetentionInDays: 90}

  DeliverLogs:
    Type: AWS::Logs::LogGroup
    Properties: {RetentionInDays: 90}

  IntakeLogs:
    Type: AWS::Logs::LogGroup
    Properties: {RetentionInDays: 90}

  BounceLogs:
    Type: AWS::Logs::LogGroup
    Properties: {RetentionInDays: 90}

  LookupLogs:
    Type: AWS::Logs::LogGroup
    Properties: {RetentionInDays: 90}

  # Mail that comes back

  MailConfiguration:
    Type: AWS::SES::ConfigurationSet
    Condition: UsesSes

  BounceTopic:
    Type: AWS::SNS::Topic
    Condition: UsesSes

  BounceTopicPolicy:
    Type: AWS::SNS::TopicPolicy
    Condition: UsesSes
    Properties:
      Topics: [!Ref BounceTopic]
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Principal: {Service: ses.amazonaws.com}
            Action: sns:Publish
            Resource: !Ref BounceTopic
            Condition:
              StringEquals: {aws:SourceAccount: !Ref AWS::AccountId}

  BounceEvents:
    Type: AWS::SES::ConfigurationSetEventDestination
    Condition: UsesSes
    DependsOn: BounceTopicPolicy  # SES tries the topic as this is made
    Properties:
      ConfigurationSetName: !Ref MailConfiguration
      EventDestination:
        Enabled: true
        MatchingEventTypes: [bounce, complaint, reject]
        SnsDestination: {TopicARN: !Ref BounceTopic}

  # Inbound mail

  MailRules:
    Type: AWS::SES::ReceiptRuleSet
    Condition: ReceivesMail
    Properties:
      RuleSetName: !Ref AWS::StackName

  MailRule:
    Type: AWS::SES::ReceiptRule
    Condition: ReceivesMail
    DependsOn: BucketPolicy  # SES tries a write as the rule is made
    Properties:
      RuleSetName: !Ref MailRules
      Rule:
        Enabled: true
        ScanEnabled: true
        TlsPolicy: Require
        Recipients: [!Ref InboundAddress]
        Actions:
          - S3Action: {BucketName: !Ref Bucket, ObjectKeyPrefix: inbox/mail/}

  # Alarms

  AlarmTopic:
    Type: AWS::SNS::Topic

  AlarmSubscription:
    Type: AWS::SNS::Subscription
    Condition: HasAlarmEmail
    Properties:
      TopicArn: !Ref AlarmTopic
      Protocol: email
      Endpoint: !Ref AlarmEmail

  BlindAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub ${AWS::StackName}-blind
      AlarmDescription: No listing of OCC's can be read, so memos may be missed. Run occwatch doctor.
      Namespace: occwatch
      MetricName: Blind
      Dimensions: [{Name: service, Value: !Ref "AWS::StackName"}]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 1
      TreatMissingData: ignore  # a weekend has 30 minutes between polls
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]

  StuckAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub ${AWS::StackName}-stuck-deliveries
      AlarmDescription: A message is not getting through. Run occwatch outbox list.
      Namespace: occwatch
      MetricName: StuckDeliveries
      Dimensions: [{Name: service, Value: !Ref "AWS::StackName"}]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 1
      TreatMissingData: ignore
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]

  PollNotRunningAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub ${AWS::StackName}-poll-not-running
      AlarmDescription: No poll has begun for about 45 minutes. Check the schedules and Lambda's throttles.
      Namespace: AWS/Lambda
      MetricName: Invocations
      Dimensions: [{Name: FunctionName, Value: !Ref PollFunction}]
      Statistic: Sum
      # When data is missing CloudWatch looks a few periods further back, so each is kept short.
      Period: 60
      EvaluationPeriods: 40  # a weekend has 30 minutes between polls, and one may be counted 5 late
      ComparisonOperator: LessThanThreshold
      Threshold: 1
      TreatMissingData: breaching
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]

  PollFailedAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub ${AWS::StackName}-poll-failing
      AlarmDescription: The poll keeps failing. Read its log.
      Namespace: AWS/Lambda
      MetricName: Errors
      Dimensions: [{Name: FunctionName, Value: !Ref PollFunction}]
      Statistic: Sum
      Period: 1800
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 3  # a run and Lambda's two retries
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]

  DigestFailedAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub ${AWS::StackName}-digest-failed
      AlarmDescription: The digest failed. Read its log, then run occwatch digest.
      Namespace: AWS/Lambda
      MetricName: Errors
      Dimensions: [{Name: FunctionName, Value: !Ref DigestFunction}]
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

  IntakeFailedAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub ${AWS::StackName}-intake-failed
      AlarmDescription: A file in the inbox may not have been taken in. Read the log, then drop it again.
      Namespace: AWS/Lambda
      MetricName: Errors
      Dimensions: [{Name: FunctionName, Value: !Ref IntakeFunction}]
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

Outputs:
  PagesUrl:
    Condition: HasPublicUrl
    Description: The pages and the API.
    Value: !GetAtt LookupFunctionUrl.FunctionUrl
  Inbox:
    Description: Files copied here are taken in.
    Value: !Sub s3://${Bucket}/inbox/
  TableName:
    Value: !Ref Table
  BucketName:
    Value: !Ref Bucket
  AlarmTopicArn:
    Value: !Ref AlarmTopic
