import { Module } from '@nestjs/common';
import { ForecasterService } from './forecaster.service.js';
import { NotifierService } from './notifier.service.js';
import { StatePublisherService } from './state-publisher.service.js';

@Module({ providers: [ForecasterService, NotifierService, StatePublisherService] })
export class ForecasterModule {}
