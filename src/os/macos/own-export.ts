/** The service identifier of the item that we publish. MediaRemote hands it back, which tells that item from others. */
export const EXPORT_SERVICE = 'nowplayd.export';
