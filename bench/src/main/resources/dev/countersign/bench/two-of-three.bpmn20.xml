<?xml version="1.0" encoding="UTF-8"?>
<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL" xmlns:flowable="http://flowable.org/bpmn"
    targetNamespace="urn:countersign:bench">
  <process id="credit">
    <startEvent id="asked"/>
    <sequenceFlow id="toVotes" sourceRef="asked" targetRef="vote"/>
    <userTask id="vote" flowable:assignee="${approver}">
      <multiInstanceLoopCharacteristics isSequential="false" flowable:collection="${approvers}"
          flowable:elementVariable="approver">
        <completionCondition>${nrOfCompletedInstances >= 2}</completionCondition>
      </multiInstanceLoopCharacteristics>
    </userTask>
    <boundaryEvent id="expiry" attachedToRef="vote">
      <timerEventDefinition>
        <timeDuration>P7D</timeDuration>
      </timerEventDefinition>
    </boundaryEvent>
    <sequenceFlow id="toExpired" sourceRef="expiry" targetRef="expired"/>
    <sequenceFlow id="toApply" sourceRef="vote" targetRef="apply"/>
    <serviceTask id="apply" flowable:delegateExpression="${apply}"/>
    <sequenceFlow id="toApplied" sourceRef="apply" targetRef="applied"/>
    <endEvent id="applied"/>
    <endEvent id="expired"/>
  </process>
</definitions>
